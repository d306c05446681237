openapi: 3.0.3
info: { title: Rooms, version: '1' }
paths:
  /bookings:
    post:
      operationId: book
      tags: [From an OpenAPI file]
      summary: Book a room
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Booking' }
      responses:
        '200': { description: The booking }
components:
  schemas:
    Booking:
      type: object
      required: [id, guest, stay]
      properties:
        id: { type: integer, readOnly: true }
        guest: { type: string, minLength: 1, example: Ada }
        stay: { $ref: '#/components/schemas/Stay' }
    Stay:
      type: object
      required: [from, to]
      properties:
        from: { type: string, format: date, example: '2030-05-01' }
        to: { type: string, format: date, example: '2030-05-03' }
