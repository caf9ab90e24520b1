// The works that the article cites, in the order of their first mention.

#let works = (
  bray: [A. J. Bray, Theory of phase ordering kinetics, Adv. Phys. *43*, 357 (1994).],
  galam: [S. Galam, Minority opinion spreading in random geometry, Eur. Phys. J. B *25*, 403 (2002).],
  paper: [P. L. Krapivsky and S. Redner, Dynamics of majority rule in two-state interacting spin systems, Phys. Rev. Lett. *90*, 238701 (2003).],
  mobilia: [M. Mobilia and S. Redner, Majority versus minority dynamics: phase transition in an interacting two-state spin system, Phys. Rev. E *68*, 046106 (2003).],
  bands: [P. Chen and S. Redner, Majority rule dynamics in finite dimensions, Phys. Rev. E *71*, 036101 (2005).],
  many: [P. Chen and S. Redner, Consensus formation in multi-state majority and plurality models, arXiv:cond-mat/0506068.],
  lanchier: [N. Lanchier and J. Neufer, Stochastic dynamics on hypergraphs and the spatial majority rule model, arXiv:1301.0151.],
  caputo: [P. Caputo, F. Martinelli, F. Simenhaus and F. L. Toninelli, "Zero" temperature stochastic 3D Ising model and dimer covering fluctuations, arXiv:1007.3599.],
  lacoin: [H. Lacoin, Approximate Lifshitz law for the zero-temperature stochastic Ising model in any dimension, arXiv:1102.3466.],
  convex: [H. Lacoin, F. Simenhaus and F. L. Toninelli, Zero-temperature 2D Ising model and anisotropic curve-shortening flow, arXiv:1112.3160.],
  droplets: [H. Lacoin, F. Simenhaus and F. L. Toninelli, The heat equation shrinks Ising droplets to points, arXiv:1306.4507.],
  spirin: [V. Spirin, P. L. Krapivsky and S. Redner, Freezing in Ising ferromagnets, Phys. Rev. E *65*, 016119 (2002).],
  blanchard: [T. Blanchard, L. F. Cugliandolo, M. Picco and A. Tartaglia, Critical percolation in the dynamics of the 2d ferromagnetic Ising model, arXiv:1705.06508.],
  arenzon: [J. J. Arenzon, A. J. Bray, L. F. Cugliandolo and A. Sicilia, Exact results for curvature-driven coarsening in two dimensions, arXiv:cond-mat/0608270.],
  barros: [K. Barros, P. L. Krapivsky and S. Redner, Freezing into stripe states in two-dimensional ferromagnets and crossing probabilities in critical percolation, Phys. Rev. E *80*, 040101 (2009).],
  olejarz: [J. Olejarz, P. L. Krapivsky and S. Redner, Fate of 2D kinetic ferromagnets and critical percolation crossing probabilities, arXiv:1208.2944.],
  cho: [M. Cho, Bootstrapping nonequilibrium stochastic processes, arXiv:2505.13609.],
  lambiotte: [R. Lambiotte and S. Redner, Dynamics of non-conservative voters, EPL *82*, 18007 (2008).],
  timpanaro: [A. M. Timpanaro and C. P. C. do Prado, On the exit probability of the one dimensional $q$-voter model, arXiv:1312.2269.],
  kiefer: [S. Kiefer, A. S. Murawski, J. Ouaknine, J. Worrell and L. Zhang, On stabilization in Herman's algorithm, arXiv:1104.3100.],
  mullick: [P. Mullick and P. Sen, Minority spin dynamics in non-homogeneous Ising model: diverging timescales and exponents, arXiv:1608.03399.],
  rapapa: [N. P. Rapapa and A. J. Bray, The effect of shear on persistence in coarsening systems, arXiv:cond-mat/0601352.],
  mukherjee: [S. Mukherjee, S. Biswas and P. Sen, Long route to consensus: two-stage coarsening in a binary choice voting model, Phys. Rev. E *102*, 012316 (2020).],
  volovik: [D. Volovik and S. Redner, Dynamics of confident voting, arXiv:1111.3883.],
)

#let refs(..names) = {
  let number(name) = str(1 + works.keys().position(key => key == name))
  "[" + names.pos().map(number).join(", ") + "]"
}
