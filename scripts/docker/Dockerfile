# From the project's root: docker build -f scripts/docker/Dockerfile -t antenna .
FROM node:22-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN npm ci --ignore-scripts && npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
WORKDIR /antenna
COPY --from=build /source/package.json ./
COPY --from=build /source/node_modules node_modules
COPY --from=build /source/dist dist
RUN install -d -o node -g node /data
USER node
ENV ANTENNA_DATA_DIR=/data ANTENNA_RPC_HOST=0.0.0.0
VOLUME /data
EXPOSE 8545
HEALTHCHECK --interval=5s --start-period=60s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:8545/health').then((reply) => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["node", "dist/tasks/bin.js"]
CMD ["node"]
