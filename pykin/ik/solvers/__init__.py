"""Ways to make candidates: joint values that may solve a target.

No solver checks its own answers; that is left to the verification in `ik.solutions`. The closed forms work on
an arm's `axes`, with an `arithmetic` that either computes or writes code. Begin with those two, then
`planar`, `three_joints` and `spherical_wrist`.
"""
