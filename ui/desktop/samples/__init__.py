"""The Samples screen: standards and samples, their readings, and the calibration."""
