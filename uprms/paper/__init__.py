"""The experiments of Al-Harkan and Qamhan (2019), rerun on instances drawn as they describe."""
