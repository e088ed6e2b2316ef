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
    ...[`-ip=${LOOPBACK}`, `-ip.bind=${LOOPBACK}`, '-master.telemetry=false'],
    ...['-dir=.', '-volume.max=100', '-volume.minFreeSpace=0', '-master.volumeSizeLimitMB=256'],
    ...['-filer.localSocket=filer.sock', '-s3.localSocket=s3.sock'],
    ...['-s3', '-s3.config=s3.json', '-s3.port.iceberg=0'],
  ]
  const answers = (url: string): Promise<boolean> =>
    fetch(url, { signal: AbortSignal.timeout(5000) }).then(
      async response => (await response.text(), response.ok),
      () => false,
    )
  const server = await launch(join(programs, 'weed'), ['server', ...flags], {
    cwd: folder,
    url: `http://${accessKey}:${secretKey}@${addressOf('s3')}`,
    killSignal: 'SIGKILL',
    // The gateway answers before there is anywhere to store an object, which the master's assignment proves.
    isReady: async () =>
      (await answers(`http://${addressOf('s3')}/healthz`)) && answers(`http://${addressOf('master')}/dir/assign`),
  })
  const stop = async (): Promise<void> => {
    await server.stop()
    // No flag moves these sockets into the server's own folder.
    for (const part of PARTS)
      rmSync(`/tmp/seaweedfs-${part}-grpc-${portOf(`-${part}.port.grpc`)}.sock`, { force: true })
  }
  return { ...server, stop }
}
