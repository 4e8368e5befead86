// The 8-bit and 4-bit bus. With 4 bits, a byte takes two strobes on DB7 to DB4, high nibble first.
module s6a0074_parallel (
    input  wire       clk_i,         // rises as E falls
    input  wire       rst_ni,
    input  wire       enable_i,      // IM
    input  wire       dl_i,          // 1: 8 bits
    input  wire       e_i,
    input  wire       rs_i,
    input  wire       rw_i,
    input  wire [7:0] db_i,
    input  wire [7:0] status_i,
    input  wire [7:0] dr_i,
    output wire       last_o,        // the next rising edge of clk_i completes a byte
    output wire [7:0] byte_o,
    output wire [7:0] db_o,
    output wire       drive_high_o,  // DB7 to DB4
    output wire       drive_low_o    // DB3 to DB0
);

  reg       second_q;
  reg [3:0] high_q;

  wire [7:0] reply = rs_i ? dr_i : status_i;

  assign last_o       = dl_i | second_q;
  assign byte_o       = second_q ? {high_q, db_i[7:4]} : db_i;
  assign db_o         = {second_q ? reply[3:0] : reply[7:4], reply[3:0]};
  assign drive_high_o = enable_i & e_i & rw_i;
  assign drive_low_o  = drive_high_o & dl_i;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      second_q <= 1'b0;
      high_q   <= 4'd0;
    end else if (enable_i) begin
      second_q <= ~last_o;
      if (!rw_i) high_q <= db_i[7:4];
    end
  end

endmodule
