# A fourth-order grid for hydrogen that carries electrons of up to about 100 eV.
stencil: numerov
innerStep: 0.03
outerStep: 0.2
transition: 25
