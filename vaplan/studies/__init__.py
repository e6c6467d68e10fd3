"""One module per mortality page: from the user's table and settings, through the calculators, to a report."""
