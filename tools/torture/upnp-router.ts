// node upnp-router.ts <home address> <public address>: the UPnP side of a router. It prints each mapping that it is
// asked for, and leaves the forwarding to whoever reads that.
import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'

const [home, outside] = process.argv.slice(2) as [string, string]
const DEVICE = 'urn:schemas-upnp-org:device:InternetGatewayDevice:2'
const SERVICE = 'urn:schemas-upnp-org:service:WANIPConnection:2'
const UUID = 'uuid:00000000-0000-4000-8000-000000000001'

const description = `<?xml version="1.0"?><root xmlns="urn:schemas-upnp-org:device-1-0"><device>
  <deviceType>${DEVICE}</deviceType><UDN>${UUID}</UDN><serviceList><service>
  <serviceType>${SERVICE}</serviceType><SCPDURL>/service</SCPDURL><controlURL>/control</controlURL>
  </service></serviceList></device></root>`

const server = createServer(async (request, response) => {
  response.setHeader('content-type', 'text/xml')
  if (request.method === 'GET') return response.end(description)
  const body = await text(request)
  const field = (name: string): string | undefined => new RegExp(`<New${name}>([^<]*)<`).exec(body)?.[1]
  const action = /#(\w+)/.exec(String(request.headers.soapaction))?.[1]
  if (action === 'AddAnyPortMapping') {
    console.log(
      JSON.stringify([field('Protocol'), field('ExternalPort'), field('InternalClient'), field('InternalPort')]),
    )
  }
  const result =
    action === 'GetExternalIPAddress'
      ? `<NewExternalIPAddress>${outside}</NewExternalIPAddress>`
      : `<NewReservedPort>${field('ExternalPort')}</NewReservedPort>`
  return response.end(`<?xml version="1.0"?><s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>
    <u:${action}Response xmlns:u="${SERVICE}">${result}</u:${action}Response></s:Body></s:Envelope>`)
})
await once(server.listen(5000, home), 'listening')

const found = ['HTTP/1.1 200 OK', 'CACHE-CONTROL: max-age=120', `ST: ${DEVICE}`, `USN: ${UUID}::${DEVICE}`]
const discovery = createSocket('udp4').on('message', (message, { port, address }) => {
  if (!String(message).startsWith('M-SEARCH')) return
  discovery.send([...found, `LOCATION: http://${home}:5000/description`, '', ''].join('\r\n'), port, address)
})
await once(discovery.bind(1900), 'listening')
discovery.addMembership('239.255.255.250', home)
console.log('"ready"')
