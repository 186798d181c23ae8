"""Cracks in an endless weld, from plane problems: a Fourier transform along the weld."""
