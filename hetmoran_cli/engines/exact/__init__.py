"""The exact method: linear systems on the states of the process."""
