import { HashloomError } from '@hashloom/interface'
import type { IceServer, PresetOptions } from '@hashloom/libp2p'
import type { Config } from '../config/config.ts'
import { parseSize } from '../size.ts'

const AUTO_NAT: Readonly<Record<string, boolean | undefined>> = {
  '': undefined,
  enabled: true,
  'legacy-v1': true,
  disabled: false,
}
const MIN_RATE = 8192

/** The preset's options for NAT, optional transports and rates. */
export function reachOptions(config: Config): PresetOptions {
  const flag = (key: string): boolean | undefined => config.get<boolean>(key)
  const some = (key: string): boolean => Boolean(config.get<unknown[]>(key)?.length)
  const mode = config.get<string>('AutoNAT.ServiceMode') ?? ''
  if (!Object.hasOwn(AUTO_NAT, mode)) {
    throw new HashloomError('ERR_INVALID', `AutoNAT.ServiceMode is enabled or disabled, not ${JSON.stringify(mode)}`)
  }
  const stun = config.get<number>('Swarm.RelayService.StunPort')
  if (stun !== undefined && !(stun >= 0 && stun < 65_536)) {
    throw new HashloomError('ERR_INVALID', `Swarm.RelayService.StunPort is a port, or 0 for none, not ${stun}`)
  }
  // WebRTC picks its own routes, and so would not keep out of the ranges that are filtered.
  const wantsWebRtc = some('Swarm.RelayClient.StaticRelays') && !some('Swarm.AddrFilters')

  return {
    autoNat: AUTO_NAT[mode],
    // Kubo writes false for the first into every configuration, so that alone must not open a router's ports.
    upnp: flag('Swarm.DisableNatPortMap') ? false : flag('Swarm.EnableNatPortMap'),
    webRtc: flag('Swarm.Transports.Network.WebRTC') ?? (wantsWebRtc && 'auto'),
    iceServers: config.get<IceServer[]>('Swarm.RelayClient.IceServers'),
    stun: stun === 0 ? false : stun,
    quic: flag('Swarm.Transports.Network.QUIC'),
    webRtcDirect: flag('Swarm.Transports.Network.WebRTCDirect'),
    uploadRate: rate(config, 'Swarm.UploadRate'),
    downloadRate: rate(config, 'Swarm.DownloadRate'),
  }
}

function rate(config: Config, key: string): number | undefined {
  const given = config.get(key)
  const bytes = parseSize(typeof given === 'string' ? given.replace(/\/s$/, '') : given)
  if (bytes === undefined || bytes === '' || bytes === 0) return undefined
  if (typeof bytes === 'number' && bytes >= MIN_RATE) return bytes
  const expected = 'a size for each second, such as "500kB", of at least 8KiB; or 0 for no limit'
  throw new HashloomError('ERR_INVALID', `${key} takes ${expected}, not ${JSON.stringify(given)}`)
}
