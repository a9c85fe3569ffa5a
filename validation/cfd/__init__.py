"""The CFD library: a list of cases, one record for each that has run, and the queue between."""
