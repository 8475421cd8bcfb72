import { HashloomError } from '@hashloom/interface'
import { command, type Group } from '../definition.ts'

export const commands: Group = {
  shutdown: command({
    summary: 'Stop the daemon',
    network: 'optional',
    run({ shutdown }) {
      if (shutdown === undefined) throw new HashloomError('ERR_INVALID', 'daemon not running')
      shutdown()
    },
  }),
}
