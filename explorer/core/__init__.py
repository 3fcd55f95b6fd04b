"""Trees, costs, reference clusterings and the paper's random cuts. Internal; imports nothing else of ours."""
