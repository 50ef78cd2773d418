"""The MILP of Al-Harkan and Qamhan (2019), corrected and as printed, on SCIP or HiGHS."""
