"""KNL: postfix terms on one stack, which variables and frames share."""
