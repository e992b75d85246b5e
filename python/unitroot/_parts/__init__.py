"""A large panel as a sequence of Panels, which together give what it would give whole."""
