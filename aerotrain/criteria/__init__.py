"""One module a criterion, and the verdict. `catalogue` lists them; `record` says what one is."""
