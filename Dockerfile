FROM golang:1.26-bookworm AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=development
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X strongroom/app.release=$VERSION" -o /strongroom .

FROM debian:bookworm-slim
# Further Debian packages, such as tesseract-ocr-fra or libreoffice-writer-nogui.
ARG PACKAGES=""
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl tesseract-ocr tesseract-ocr-deu fonts-dejavu-core fonts-noto-core fonts-noto-cjk $PACKAGES \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --create-home strongroom \
    && install -d -m 700 -o strongroom -g strongroom /data /key
COPY --from=build /strongroom /usr/local/bin/strongroom
USER 10001:10001
ENV STRONGROOM_DATA=/data STRONGROOM_KEY_FILE=/key/key STRONGROOM_LISTEN=:8420
VOLUME ["/data", "/key"]
EXPOSE 8420
HEALTHCHECK --interval=30s --timeout=5s --start-period=30s CMD curl -fsk https://localhost:8420/healthz || curl -fs http://localhost:8420/healthz || exit 1
ENTRYPOINT ["strongroom"]
CMD ["serve", "--tls-self-signed"]
