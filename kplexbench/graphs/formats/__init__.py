"""One module for each family of formats, with its reader and writer."""
