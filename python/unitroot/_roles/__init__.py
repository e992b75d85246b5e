"""What a table's columns mean: one detection for frames, files, batches and Dask."""
