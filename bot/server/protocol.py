"""uvicorn's fast HTTP parser, with a limit on a request's headers, and deaf to offers of HTTP/2."""

from httptools import HttpParserError, HttpParserUpgrade, HttpRequestParser
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

MAX_HEAD_BYTES = 64 * 1024

_TOO_LARGE = f"The headers are larger than the limit of {MAX_HEAD_BYTES:,} bytes."


class BoundedProtocol(HttpToolsProtocol):
    _unparsed = 0
    """Bytes that have come since the parser last finished a request's headers or a piece of its body."""
    _plain_head = b""
    """The head of a request that offered another protocol, without the offer."""

    def data_received(self, data: bytes) -> None:
        self._unset_keepalive_if_required()
        self._unparsed += len(data)
        try:
            while data:
                data = self._parse(data)
        except HttpParserError as error:
            is_too_large = isinstance(error.__context__, _HeadTooLargeError)
            self._refuse(_TOO_LARGE if is_too_large else "Invalid HTTP request received.")
        if self._unparsed > MAX_HEAD_BYTES:
            self._refuse(_TOO_LARGE)

    def on_headers_complete(self) -> None:
        self._unparsed = 0
        # A head that comes in one piece never waits unparsed.
        if len(self.url) + sum(len(name) + len(value) + 4 for name, value in self.headers) > MAX_HEAD_BYTES:
            raise _HeadTooLargeError
        if self.parser.should_upgrade() and any(name == b"upgrade" for name, _ in self.headers):
            version = self.parser.get_http_version().encode()
            lines = [b"%s %s HTTP/%s" % (self.parser.get_method(), self.url, version)]
            lines += [b"%s: %s" % header for header in self.headers if header[0] != b"upgrade"]
            self._plain_head = b"\r\n".join([*lines, b"", b""])
        else:
            super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self._unparsed = 0
        super().on_body(body)

    def on_message_complete(self) -> None:
        if not self._plain_head:
            super().on_message_complete()

    def _parse(self, data: bytes) -> bytes:
        """Returns what is left to parse.

        The parser takes all that follows an `Upgrade` header for the other protocol, the body included. A
        server may ignore the offer (RFC 9110, 7.8), so a new parser reads the request as if it made none.
        """
        try:
            self.parser.feed_data(data)
        except HttpParserUpgrade as offer:
            head, self._plain_head = self._plain_head, b""
            self.parser = HttpRequestParser(self)
            self.parser.set_dangerous_leniencies(lenient_data_after_close=True)  # As uvicorn's own has.
            return head + data[int(offer.args[0]) :] if head else b""
        return b""

    def _refuse(self, cause: str) -> None:
        if not self.transport.is_closing():
            self.logger.warning(cause)
            self.send_400_response(cause)


class _HeadTooLargeError(Exception):
    """Stops the parser."""
