"""From a notebook and parameters to a report folder: papermill, the two renderers and batches."""
