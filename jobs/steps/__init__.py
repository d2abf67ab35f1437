"""What jobs share. Each file holds a group of a request's fields, and the step that uses them."""
