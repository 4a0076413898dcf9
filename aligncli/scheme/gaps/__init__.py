"""Gap costs as users give them: named models, formulas and functions."""
