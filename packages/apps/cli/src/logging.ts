import type { Log, Terminal } from '@hashloom/commands/internal'

/** Sends the log to standard error: errors only, or with `debug` all of it. As `json` it has what happens, too. */
export function printLog(log: Log, terminal: Terminal, debug: boolean, json = false): void {
  if (debug || json) log.defaultLevel = debug ? 'debug' : 'info'
  log.listen((record) => {
    const { ts, level, logger, msg } = record
    // A message may quote a client or a peer, who must not be able to start a record of their own.
    terminal.warn(
      json
        ? `${JSON.stringify(record)}\n`
        : `${ts}\t${level.toUpperCase()}\t${logger}\t${msg.replaceAll('\n', '\\n')}\n`,
    )
  })
}
