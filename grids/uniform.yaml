# An even grid with the three-point stencil, as in textbooks. Its errors are near 1% for hydrogen.
stencil: three-point
innerStep: 0.1
outerStep: 0.1
