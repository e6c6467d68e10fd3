"""From a plan and its table to results: checked frame → prepared frame → size → sample."""
