import { Registry, TOPICS } from '@hashloom/commands/internal'

export function cliRegistry(): Registry {
  return new Registry({
    ...TOPICS,
    daemon: {
      section: 'Network',
      summary: 'Run the node with its network, RPC server and gateway',
      groups: [() => import('./daemon/command.ts')],
    },
  })
}
