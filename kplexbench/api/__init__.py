"""The public functions and classes. Each checks its arguments, and calls the layers below."""
