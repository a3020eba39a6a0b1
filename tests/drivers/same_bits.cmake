# Runs the demo case, with every kind of set-up added, on several numbers of threads.
file(REMOVE_RECURSE "${WORK}")
foreach(kernel auto reference)
  foreach(threads 1 2 3)
    set(folder "${WORK}/${kernel}-${threads}")
    set(size "[37,9,19]")
    if(kernel STREQUAL reference)
      set(size "[5,2,9]")
    endif()
    execute_process(
      COMMAND "${DUALDYN}" run "${EXAMPLES}/arch_dam.toml" --json --threads ${threads}
              --output "${folder}" --set time.steps=20 --set scheme.kernel=${kernel}
              --set geometry.subdivisions=${size} --set output.field_samples=1
              --set "initial.displacement=[0, 'z*cos(x/50)/1e4', 0]" --set "load.body=[0, 0, '-z']"
              --set "material.young=2e10 + 1e8*z"
      OUTPUT_VARIABLE summary COMMAND_ERROR_IS_FATAL ANY)
    string(JSON backend GET "${summary}" backend)
    string(JSON used GET "${summary}" threads)
    if(backend STREQUAL Serial)
      message("SKIPPED: this Kokkos has no threads")
      return()
    elseif(NOT used EQUAL threads)
      message(FATAL_ERROR "asked for ${threads} threads, got ${used}")
    endif()
    foreach(result probes.csv energy.csv fields/fields_0001.vts)
      execute_process(COMMAND "${CMAKE_COMMAND}" -E compare_files
                      "${WORK}/${kernel}-1/${result}" "${folder}/${result}" COMMAND_ERROR_IS_FATAL ANY)
    endforeach()
  endforeach()
endforeach()
file(REMOVE_RECURSE "${WORK}")
