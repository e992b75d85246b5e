"""The long-run slopes of a panel, and whether its units share them."""
