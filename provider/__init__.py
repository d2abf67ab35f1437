"""The Processing provider and its bundled models."""
