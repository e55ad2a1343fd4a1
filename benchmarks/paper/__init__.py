"""The experiments of Kleindessner et al. (2019): python -m benchmarks.paper"""
