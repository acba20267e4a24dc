"""Branch and bound on hundreds of nodes at once, for models whose many resources make a large tree.

One node is too little work for NumPy, and a solver's node costs ten times as much as one of these.
"""
