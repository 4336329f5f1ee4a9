# The graded grid and three-point stencil of Douguet, Guchkov, Bartschat and Fonseca dos Santos,
# Atoms 12, 34 (2024), Eq. (19). The paper tries outer steps of 0.1, 0.25 and 0.5.
stencil: three-point
innerStep: 0.01
outerStep: 0.25
growth: 0.05
