"""What every layer needs: errors, checks of options, pickles and whole-file writes."""
