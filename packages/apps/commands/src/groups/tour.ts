import { command, type Group } from '../definition.ts'
import { FOLDER_OPTIONS } from '../options.ts'
import { tour } from '../tour/tour.ts'

export const commands: Group = {
  tour: command({
    summary: 'Take a folder through all of Hashloom, checking each step',
    description: `It imports the folder, records its CID in a signed log, reopens the repository and reads everything back. A second node, on loopback, then receives the log and the files, and edits the folder as a drive.

The folder is only read. The repositories are temporary, and yours is not touched.`,
    args: { folder: { help: 'The current folder, if none is given', optional: true } },
    options: { hidden: FOLDER_OPTIONS.hidden, ignore: FOLDER_OPTIONS.ignore },
    cliOnly: true,
    run: ({ args, options, signal }) => tour(args.folder ?? '.', { ...options, signal }),
    text: ({ step, text }) => `${step.padEnd(10)}${text}\n`,
    async cli({ args, options, signal, show, terminal }) {
      const bar = terminal.progress()
      for await (const step of tour(args.folder ?? '.', {
        ...options,
        signal,
        onProgress: (bytes) => bar.update(bytes),
      })) {
        bar.end()
        await show(step)
      }
    },
  }),
}
