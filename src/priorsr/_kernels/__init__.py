"""The compiled inner loops: arrays in, arrays out, one argument signature each."""
