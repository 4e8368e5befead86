// The serial bus. A start byte, 1 1 1 1 1 RW RS 0, is followed by any number of bytes: each written
// as D0 D1 D2 D3 0 0 0 0 D4 D5 D6 D7 0 0 0 0, or read on SOD as D0 to D7.
module s6a0074_serial (
    input  wire       clk_i,       // SCLK
    input  wire       rst_ni,
    input  wire       deselect_i,  // CS is high, or the bus is parallel
    input  wire       sid_i,
    input  wire [7:0] status_i,
    input  wire [7:0] dr_i,
    output wire       last_o,      // the next rising edge of clk_i completes a byte
    output reg        rs_o,
    output reg        rw_o,
    output reg  [7:0] byte_o,
    output wire       sod_o,
    output reg        drive_sod_o
);

  localparam [2:0] IDLE = 3'd0, RW_BIT = 3'd1, RS_BIT = 3'd2, END_BIT = 3'd3, BYTES = 3'd4;

  reg [2:0] state_q;
  reg [2:0] ones_q;
  reg [3:0] count_q;

  wire fifth_one = ones_q[2] & sid_i;
  wire final_bit = count_q == (rw_o ? 4'd7 : 4'd15);

  assign last_o = state_q == BYTES && final_bit && !fifth_one;

  // Reset and CS each have their own edge: a simulator that starts with CS high sees none on an OR.
  always @(posedge clk_i or negedge rst_ni or posedge deselect_i) begin
    if (!rst_ni) {state_q, ones_q} <= {IDLE, 3'd0};
    else if (deselect_i) {state_q, ones_q} <= {IDLE, 3'd0};
    else if (state_q == RW_BIT) state_q <= RS_BIT;
    else if (state_q == RS_BIT) state_q <= END_BIT;
    else if (state_q == END_BIT) state_q <= BYTES;  // the host must send 0, so it is not looked at
    else if (fifth_one) {state_q, ones_q} <= {RW_BIT, 3'd0};
    else ones_q <= sid_i ? ones_q + 3'd1 : 3'd0;
  end

  always @(posedge clk_i) begin
    if (state_q == RW_BIT) rw_o <= sid_i;
    if (state_q == RS_BIT) rs_o <= sid_i;
    count_q <= state_q != BYTES || final_bit ? 4'd0 : count_q + 4'd1;
    if (state_q == BYTES && !count_q[2]) byte_o <= {sid_i, byte_o[7:1]};
  end

  always @(negedge clk_i or negedge rst_ni or posedge deselect_i) begin
    if (!rst_ni) drive_sod_o <= 1'b0;
    else if (deselect_i) drive_sod_o <= 1'b0;
    else drive_sod_o <= state_q == BYTES && rw_o;
  end

  // A data bit is latched, because DR moves on at the eighth rising edge while D7 is still due.
  // A status bit is only selected, so that it follows BF while SCLK stands still.
  reg       data_bit_q;
  reg [2:0] status_bit_q;

  assign sod_o = rs_o ? data_bit_q : status_i[status_bit_q];

  always @(negedge clk_i) begin
    data_bit_q   <= dr_i[count_q[2:0]];
    status_bit_q <= count_q[2:0];
  end

endmodule
