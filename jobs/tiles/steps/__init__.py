"""The steps of a job, each as tasks on tiles. The hydrology itself is all in `kernels`."""
