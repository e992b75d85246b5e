"""What tests return: the base of all results, the kinds of field, and the Result of a test."""
