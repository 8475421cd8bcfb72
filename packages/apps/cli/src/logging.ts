import type { Log, Terminal } from '@hashloom/commands/internal'

/** Sends the log to standard error: errors only, or with `debug` all of it. */
export function printLog(log: Log, terminal: Terminal, debug: boolean): void {
  if (debug) log.defaultLevel = 'debug'
  log.listen(({ ts, level, logger, msg }) => {
    // A message may quote a client or a peer, who must not be able to start a record of their own.
    terminal.warn(`${ts}\t${level.toUpperCase()}\t${logger}\t${msg.replaceAll('\n', '\\n')}\n`)
  })
}
