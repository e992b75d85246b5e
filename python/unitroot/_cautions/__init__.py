"""Reasons to doubt an answer: the signs in the data, the limits of the laws, and each kind."""
