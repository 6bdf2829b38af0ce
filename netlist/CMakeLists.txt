hiss_library(netlist
  SOURCES algebra.cpp derivative.cpp diagnostics.cpp expression.cpp number.cpp spelling.cpp text.cpp
          reading/block_cards.cpp reading/builder.cpp reading/controlled_cards.cpp reading/cursor.cpp
          reading/definition_cards.cpp reading/dialect.cpp reading/element_cards.cpp
          reading/encoding.cpp reading/files.cpp reading/grammar.cpp reading/link.cpp
          reading/paths.cpp reading/probe.cpp reading/reader.cpp reading/source.cpp
          reading/source_cards.cpp reading/startup.cpp reading/verilog_files.cpp
          reading/guesses.cpp reading/slips.cpp reading/sound_file.cpp reading/step_cards.cpp
          reading/table_file.cpp
          elaboration/ammeters.cpp elaboration/bins.cpp elaboration/budget.cpp elaboration/curves.cpp
          elaboration/directives.cpp elaboration/elaborate.cpp elaboration/elements.cpp
          elaboration/evaluator.cpp elaboration/functions.cpp elaboration/measures.cpp
          elaboration/models.cpp elaboration/names.cpp elaboration/options.cpp elaboration/scope.cpp
          elaboration/blocks.cpp elaboration/random_calls.cpp elaboration/sources.cpp
          elaboration/sweeps.cpp elaboration/transfers.cpp elaboration/transient.cpp
          elaboration/controlled_sources.cpp
  LINK Boost::headers fmt::fmt)
