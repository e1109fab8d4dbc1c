FROM node:22-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY tsconfig.json ./
COPY scripts/setup.js scripts/
COPY src src
COPY workers workers
RUN node scripts/setup.js --no-install && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:22-slim AS runtime
ENV NODE_ENV=production
WORKDIR /app
COPY package.json openapi.yaml LICENSE ./
COPY examples examples
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
USER node

FROM runtime AS worker
HEALTHCHECK --interval=15s --timeout=10s --start-period=30s CMD ["node", "dist/workers/health.js"]
CMD ["node", "dist/src/cli/main.js", "worker"]

FROM runtime AS api
# Inside a container, loopback cannot be reached from outside. What is published is the host's choice.
ENV HOST=0.0.0.0 PORT=3000
EXPOSE 3000
HEALTHCHECK --interval=15s --timeout=10s --start-period=30s CMD ["node", "-e", "fetch('http://127.0.0.1:' + process.env.PORT + '/healthz').then((reply) => process.exit(reply.ok ? 0 : 1))"]
CMD ["node", "dist/src/cli/main.js", "api"]
