"""One file for each job: its request, and the function that carries it out."""
