"""The output of studies: result files, reports, and the content of the service's result pages."""
