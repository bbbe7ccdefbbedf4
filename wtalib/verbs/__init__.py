"""What a reader calls. Each verb checks its input, chooses a floor and gives a result.

The compiled floor is imported only inside a call that needs it.
"""
