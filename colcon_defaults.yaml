# colcon does not look inside one package for another, so name both.
build:
  base-paths: [., interfaces]
test:
  base-paths: [., interfaces]
list:
  base-paths: [., interfaces]
