"""One module per page. Modules that start with an underscore are shared by the pages."""
