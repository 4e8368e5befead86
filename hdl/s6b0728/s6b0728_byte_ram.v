// The host's copy of the display RAM, and the bus holder (Figures 5 and 6).
// A block RAM has one read port, so the scan reads a copy of its own, s6b0728_line_ram.
module s6b0728_byte_ram (
    input  wire       clk_i,
    input  wire       rst_ni,
    input  wire       write_i,
    input  wire       read_i,
    input  wire [3:0] page_i,
    input  wire [7:0] column_i,
    input  wire       locked_i,
    input  wire [7:0] byte_i,
    output wire [7:0] holder_o
);

  reg [7:0] ram[0:132*16-1];

  // The holder is two registers, as a block RAM's output can be neither reset nor loaded.
  reg [7:0] fetched_q, written_q;
  reg       from_ram_q;

  assign holder_o = from_ram_q ? fetched_q : written_q;

  always @(posedge clk_i) begin
    if (write_i) begin
      if (!locked_i) ram[{column_i, page_i}] <= byte_i;
    end else if (read_i) begin
      fetched_q <= ram[{column_i, page_i}];
    end
  end

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      written_q  <= 8'd0;
      from_ram_q <= 1'b0;
    end else if (write_i) begin
      written_q  <= byte_i;
      from_ram_q <= 1'b0;
    end else if (read_i) begin
      from_ram_q <= ~locked_i;
    end
  end

endmodule
