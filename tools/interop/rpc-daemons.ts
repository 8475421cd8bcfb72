import { join } from 'node:path'
import { createKubo, type Kubo } from '../peers/kubo.ts'
import { type Cli, createCli } from '../testing/cli.ts'

export interface Daemons {
  readonly kubo: Kubo
  readonly cli: Cli
  /** The URL of each one's RPC server. */
  readonly theirs: string
  readonly ours: string
  /** The address of a third node, which both may dial. */
  readonly peer: string
  stop(): Promise<void>
}

const EMPTY_DIRECTORY = 'QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn'

/** Kubo and Hashloom with one configuration and one key, so that even peer ids and signatures must be equal. */
export async function startDaemons(): Promise<Daemons> {
  const kubo = createKubo({ 'Pubsub.Enabled': true })
  const third = createKubo()
  const cli = createCli()
  // Kubo's init pins this.
  kubo.text('pin', 'rm', EMPTY_DIRECTORY)
  await cli.text('init', join(kubo.directory, 'config'))
  const [theirs, peer, ours] = await Promise.all([kubo.daemon(), third.daemon(), cli.daemon()])
  return {
    kubo,
    cli,
    theirs: theirs.api,
    ours: ours.api,
    peer: peer.address,
    async stop() {
      await Promise.all([theirs.stop(), peer.stop(), cli.remove()])
      kubo.remove()
      third.remove()
    },
  }
}
