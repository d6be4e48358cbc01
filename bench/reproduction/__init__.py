"""The evaluation in Qing's paper, run through the library."""
