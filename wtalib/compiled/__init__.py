"""The compiled floor: numba kernels, and the drivers that lay out their arrays.

It imports the plain floor, and is tested against it. Nothing here is public.
"""
