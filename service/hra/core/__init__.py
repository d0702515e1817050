"""What every method shares: base models, errors, checks and limits. Internal."""
