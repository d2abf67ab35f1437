"""The parts of the watershed report's job."""
