import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { zipSync } from 'fflate'
import t from 'tap'
import { readService } from '../../dist/cli/model/read-service.js'
import { command, jar } from '../support/command.mjs'
import { imported, rulesJar, workFolder } from '../support/imported.mjs'
import { renamed, unpack } from '../support/jar.mjs'

const folder = workFolder(t)
const shop = unpack(jar)
const CLASSES = 'BOOT-INF/classes/'

function saved(name, content) {
  const path = join(folder, name)
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, content)
  return path
}

function exploded(name, files) {
  for (const [path, bytes] of Object.entries(files)) saved(join(name, path), bytes)
  return join(folder, name)
}

/** The same archive with its counts in the 64-bit record, as a jar of more than 65,535 files has them. */
function asZip64(zip) {
  const end = zip.subarray(-22)
  const record = Buffer.alloc(76)
  record.writeUInt32LE(0x06064b50)
  record.writeUInt32LE(end.readUInt32LE(12), 40)
  record.writeUInt32LE(end.readUInt32LE(16), 48)
  record.writeUInt32LE(0x07064b50, 56)
  return Buffer.concat([zip.subarray(0, -22), record, Buffer.from(end).fill(0xff, 8, 20)])
}

const withSettings = (files) => {
  const others = Object.entries(shop).filter(([path]) => !path.endsWith('application.properties'))
  const own = Object.entries(files).map(([name, text]) => [CLASSES + name, Buffer.from(text)])
  return saved('settings.jar', zipSync(Object.fromEntries([...others, ...own])))
}

t.test('every packaging of a service gives the same service', async (t) => {
  const files = unpack(rulesJar(4))
  const bytes = readFileSync(rulesJar(4))
  const expected = readService(rulesJar(4))
  const asWar = Object.entries(files).map(([path, content]) => [path.replace('BOOT-INF', 'WEB-INF'), content])
  const packagings = {
    'a war, whose libraries are compressed': saved('a.war', zipSync(Object.fromEntries(asWar))),
    'a jar behind a launch script': saved('script.jar', Buffer.concat([Buffer.from('#!/bin/sh\nexit\n'), bytes])),
    'a zip64 jar': saved('large.jar', asZip64(bytes)),
    'a jar in another order': saved('reversed.jar', zipSync(Object.fromEntries(Object.entries(files).reverse()))),
    'an unpacked jar': exploded('unpacked', files)
  }
  const summary = (service) => JSON.stringify(service, (key, value) => (key === 'bean' ? value.javaName : value))
  for (const [name, path] of Object.entries(packagings)) t.equal(summary(readService(path)), summary(expected), name)
})

t.test('a folder of classes has the routes, and says what it lacks', async (t) => {
  const own = Object.entries(unpack(rulesJar(2))).filter(([path]) => path.startsWith(CLASSES))
  const classes = exploded(
    'target',
    Object.fromEntries(own.map(([path, bytes]) => [path.slice(CLASSES.length), bytes]))
  )
  symlinkSync(folder, join(classes, 'loop'), 'junction')
  const { files } = await imported(t, classes)
  t.match(files['routes/jackson.mts'], "url: '/jackson/members'")
  t.match(files['TODO.md'], 'The version was not found, so the rules of 2.7 were used')
  t.match(files['TODO.md'], '`library.Money is not in the jar`')
})

t.test('a file that cannot be used gets one line, and exit code 2', async (t) => {
  const bytes = readFileSync(jar)
  const order = `${CLASSES}shop/Order.class`
  const stored = Buffer.from(zipSync(shop, { level: 0 }))
  const nested = Buffer.from(zipSync(unpack(rulesJar(4)), { level: 0 }))
  const deep = renamed(shop, (text) => text.replace(/^Ljava\/util\/List<Lshop\/Line;>;$/, `${'['.repeat(40)}I`))
  const cases = [
    [join(folder, 'nothing.jar'), /does not exist/],
    [saved('empty.jar', ''), /is not a jar, a war or a folder of classes/],
    [saved('pom.xml', '<project/>'), /is not a jar/],
    [saved('cut.jar', bytes.subarray(0, bytes.length - 100)), /is cut short or damaged/],
    [saved('cut-after-library.jar', nested.subarray(0, nested.indexOf('PK\x05\x06') + 100)), /is cut short or damaged/],
    [
      saved(
        'changed.jar',
        stored.fill('X', stored.indexOf('customer.missing'), stored.indexOf('customer.missing') + 1)
      ),
      /damaged/
    ],
    [saved('library.jar', zipSync({ [order]: shop[order] })), /has no Spring controllers/],
    [saved('class.jar', zipSync({ ...shop, [order]: shop[order].subarray(0, 200) })), /Order\.class: it is cut short/],
    [
      saved('bomb.jar', zipSync({ ...shop, [order]: Buffer.alloc(17 * 2 ** 20) })),
      /Order\.class in .* is larger than 16 MB/
    ],
    [saved('deep.jar', zipSync(deep)), /nested more than 32 deep/],
    [exploded('deep', { [`${'a/'.repeat(40)}b`]: '' }), /folders that are nested more than 32 deep/]
  ]
  for (const [path, message] of cases) {
    const { code, stdout, stderr } = await command('import', path, '--out', join(folder, 'never'))
    t.strictSame([code, stdout, stderr.trimEnd().split('\n').length], [2, '', 1], path)
    t.match(stderr, message)
  }
  t.throws(() => readFileSync(join(folder, 'never/app.mts')), { code: 'ENOENT' })
})

t.test('the settings that the plugin has are copied', async (t) => {
  const { files } = await imported(
    t,
    withSettings({
      'application.properties': [
        'server.servlet.context-path=/${BASE:shop}/',
        'spring.mvc.servlet.path=/api',
        'spring.mvc.problemdetails.enabled=true',
        'spring.web.locale=de_AT',
        'spring.web.locale-resolver=fixed',
        'spring.profiles.active=live'
      ].join('\n'),
      'config/application-live.yaml': [
        'spring.jackson:',
        '  propertyNamingStrategy: UPPER_SNAKE_CASE',
        '  deserialization: { FAIL_ON_UNKNOWN_PROPERTIES: true, unwrap-root-value: true }',
        '  mapper.accept-case-insensitive-enums: true'
      ].join('\n')
    })
  )
  for (const text of [
    "const prefix = '/shop/api'",
    "format: 'problem'",
    "defaultLocale: 'de-AT'",
    'locale: () => undefined'
  ])
    t.match(files['app.mts'], text)
  t.match(files['schemas/line.mts'], /SKU: .*'x-javaName': 'sku'[^]*additionalProperties: false/)
  t.match(files['routes/order.mts'], "rootName: 'Order'")
  t.match(files['TODO.md'], '`spring.jackson.mapper.accept-case-insensitive-enums`: This setting can change')
})

t.test('no setting can get a password copied', async (t) => {
  const { files } = await imported(
    t,
    withSettings({
      'application.properties': [
        'db.password=hunter2',
        'spring.messages.basename=application',
        'spring.application.name=${db.password}',
        'server.servlet.context-path=/${db.password}'
      ].join('\n'),
      'application.yml': 'password: [hunter2'
    })
  )
  t.notMatch(JSON.stringify(files), 'hunter2')
  t.match(files['TODO.md'], 'This file could not be parsed')
  t.match(files['TODO.md'], /`server.servlet.context-path`.*: This setting gets its value from outside the jar/)
})
