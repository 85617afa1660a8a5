# Prints the CPU milliseconds a request that a script's calculate() takes, from JSON text to JSON text.
#
#   Rscript time-reference.R SCRIPT WARM_UP_REQUESTS MIN_CPU_MS < requests.jsonl
source(commandArgs(TRUE)[1])
options(warn = -1)

local({
  settings <- as.numeric(commandArgs(TRUE)[2:3])
  requests <- readLines("stdin")
  answer <- function(text) {
    jsonlite::toJSON(calculate(jsonlite::fromJSON(text)), auto_unbox = TRUE, digits = NA, null = "null")
  }
  cpu_ms <- function() 1000 * sum(proc.time()[c("user.self", "sys.self")])

  for (text in head(requests, settings[1])) answer(text)
  start <- cpu_ms()
  answered <- 0
  while (cpu_ms() - start < settings[2]) {
    for (text in requests) answer(text)
    answered <- answered + length(requests)
  }
  cat((cpu_ms() - start) / answered, "\n")
})
