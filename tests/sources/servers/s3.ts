import { randomBytes } from 'node:crypto'
import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { folderOf } from './programs'
import { freePorts, launch, LOOPBACK, type Server } from './server'

const PARTS = ['master', 'volume', 'filer', 's3']
const PORT_FLAGS = PARTS.flatMap(part => [`-${part}.port`, `-${part}.port.grpc`])

/** Starts SeaweedFS in an empty folder. The user and password of its URL are an access key and its secret. */
export async function startS3(folder: string, cache: string): Promise<Server> {
  const programs = folderOf({
    command: 'weed',
    condaPackage: 'seaweedfs',
    prefix: join(cache, 'seaweedfs'),
    variable: 'TEST_S3_URL',
  })

  const [accessKey, secretKey] = [8, 16].map(size => randomBytes(size).toString('hex'))
  const identity = { name: 'tests', credentials: [{ accessKey, secretKey }], actions: ['Admin'] }
  writeFileSync(join(folder, 's3.json'), JSON.stringify({ identities: [identity] }))

  const ports = await freePorts(PORT_FLAGS.length)
  const portOf = (flag: string): number => ports[PORT_FLAGS.indexOf(flag)]
  const addressOf = (part: string): string => `${LOOPBACK}:${portOf(`-${part}.port`)}`
  const flags = [
    ...PORT_FLAGS.map((flag, index) => `${flag}=${ports[index]}`),
    ...[`-ip=${LOOPBACK}`, `-ip.bind=${LOOPBACK}`, '-master.telemetry=false', '-master.peers=none'],
    ...['-dir=.', '-volume.max=100', '-volume.minFreeSpace=0', '-master.volumeSizeLimitMB=256'],
    ...['-filer.localSocket=filer.sock', '-s3.localSocket=s3.sock'],
    ...['-s3', '-s3.config=s3.json', '-s3.port.iceberg=0'],
  ]
  /** A page's text, or undefined while it is not served. */
  const page = (part: string, path: string): Promise<string | undefined> =>
    fetch(`http://${addressOf(part)}/${path}`, { signal: AbortSignal.timeout(5000) })
      .then(response => (response.ok ? response.text() : undefined))
      .catch(() => undefined)
  const server = await launch(join(programs, 'weed'), ['server', ...flags], {
    cwd: folder,
    url: `http://${accessKey}:${secretKey}@${addressOf('s3')}`,
    killSignal: 'SIGKILL',
    // The gateway may answer before the master knows of anywhere to store an object.
    // Even then, writes in the first 15 seconds wait while the master warms up.
    isReady: async () =>
      (await page('s3', 'healthz')) !== undefined &&
      !!(await page('master', 'dir/status'))?.includes(addressOf('volume')),
  })
  const stop = async (): Promise<void> => {
    await server.stop()
    // No flag moves these sockets into the server's own folder.
    for (const part of PARTS)
      rmSync(`/tmp/seaweedfs-${part}-grpc-${portOf(`-${part}.port.grpc`)}.sock`, { force: true })
  }
  return { ...server, stop }
}
