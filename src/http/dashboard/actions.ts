/** Bull Board's routes that change something, and the names that the policy knows them by. */
export const ACTIONS = {
  "PUT /api/queues/pause": "pause",
  "PUT /api/queues/resume": "resume",
  "PUT /api/queues/:queueName/pause": "pause",
  "PUT /api/queues/:queueName/resume": "resume",
  "PUT /api/queues/:queueName/concurrency": "limit",
  "PUT /api/queues/:queueName/rate-limit": "limit",
  "PUT /api/queues/:queueName/rate-limit/release": "limit",
  "POST /api/queues/:queueName/add": "add",
  "PUT /api/queues/:queueName/retry/:queueStatus": "retry",
  "PUT /api/queues/:queueName/:jobId/retry": "retry",
  "PUT /api/queues/:queueName/promote": "promote",
  "PUT /api/queues/:queueName/:jobId/promote": "promote",
  "PUT /api/queues/:queueName/empty": "remove",
  "PUT /api/queues/:queueName/clean/:queueStatus": "remove",
  "PUT /api/queues/:queueName/:jobId/clean": "remove",
  "PUT /api/queues/:queueName/obliterate": "obliterate",
  "PATCH /api/queues/:queueName/:jobId/update-data": "edit",
  "PATCH /api/queues/:queueName/:jobId/delay": "reorder",
  "PATCH /api/queues/:queueName/:jobId/priority": "reorder",
  "PUT /api/queues/:queueName/:jobId/remove-unprocessed-children": "removeChildren",
  "PUT /api/queues/:queueName/job-schedulers/:schedulerId/run": "runScheduler",
  "PUT /api/queues/:queueName/job-schedulers/:schedulerId/remove": "changeScheduler",
  "PATCH /api/queues/:queueName/job-schedulers/:schedulerId": "changeScheduler",
} as const;

export type Action = (typeof ACTIONS)[keyof typeof ACTIONS];
