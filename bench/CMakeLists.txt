overfly_subfolders()
overfly_program(overfly-bench
  overfly::bench_bake overfly::bench_codebook overfly::bench_dxt overfly::bench_layers overfly::bench_peers
  overfly::bench_programs overfly::bench_rendering overfly::bench_server overfly::bench_tls
  overfly::bench_viewer)
add_dependencies(overfly-bench overfly overfly-data overfly-dxt overfly-server)
