"""Strip charts whose frame costs the same however long the run has been."""
