"""What the notebooks share: parameters, figures, claims, and the `mrlib` command."""
