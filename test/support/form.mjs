/** The payload and headers of a multipart request. A value that is a Blob becomes a file. */
export async function multipart(entries) {
  const form = new FormData()
  for (const [name, value] of entries) form.append(name, value)
  const encoded = new Response(form)
  return {
    payload: Buffer.from(await encoded.arrayBuffer()),
    headers: { 'content-type': encoded.headers.get('content-type') }
  }
}

export const FORM = { 'content-type': 'application/x-www-form-urlencoded' }
